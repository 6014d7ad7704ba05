import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from gbcd_hls.errors import ToolError
from gbcd_hls.tools.cache import cached_build
from gbcd_hls.tools.native import compiler_identity, find_compiler, find_tool, load_library


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    folder = tmp_path / "cache für mich"
    monkeypatch.setenv("GBCD_CACHE_DIR", str(folder))
    return folder


def answer(value, flags=()):
    sources = {"src/answer.cpp": '#include "value.h"\nextern "C" int answer() { return VALUE; }'}
    return load_library("answer", sources | {"value.h": f"#define VALUE {value}"}, "int answer();", flags)[1].answer()


def script(path, text):
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return path


def python(code, *arguments):
    command = [
        sys.executable,
        "-c",
        f"import sys; from gbcd_hls.tools.native import *; from gbcd_hls.tools.cache import *\n{code}",
        *map(str, arguments),
    ]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def test_a_changed_header_or_flag_is_really_reloaded(cache):
    assert [answer(1), answer(2), answer(1), answer("X", ["-DX=3"]), answer("X", ["-DX=4"])] == [1, 2, 1, 3, 4]
    assert len({library.name for library in cache.glob("*/*.so")}) == 4


def test_two_designs_do_not_share_the_static_data_of_a_template():
    source = """template <class T> struct Table { static T value; };
        template <class T> T Table<T>::value = %d;
        extern "C" int read() { return Table<int>::value; }"""
    libraries = [load_library("table", {"table.cpp": source % n}, "int read();")[1] for n in (1, 2)]
    assert [library.read() for library in libraries] == [1, 2]


def test_calls_release_the_gil():
    source = """#include <time.h>
        extern "C" int meet(volatile int* flags) {
            flags[0] = 1;
            for (time_t start = time(0); !flags[1] && time(0) < start + 20;) {}
            return flags[1];
        }"""
    ffi, lib = load_library("meet", {"meet.cpp": source}, "int meet(int*);")
    flags = ffi.new("int[2]")
    with ThreadPoolExecutor(1) as pool:
        met = pool.submit(lib.meet, flags)
        while not flags[0]:
            pass
        flags[1] = 1
        assert met.result() == 1


def test_the_key_follows_the_compiler_and_the_cpu(tmp_path, monkeypatch):
    compiler, usual = " ".join(find_compiler()), compiler_identity(["-march=native"])
    # One wrapper stands for one compiler on two CPUs, which differ in the macros that it predefines.
    wrapper = script(tmp_path / "my compiler", f'exec {compiler} -D"$CPU" "$@"')
    monkeypatch.setenv("CXX", str(wrapper))
    identities = {usual}
    for cpu in ("__OLD_CPU__", "__NEW_CPU__"):
        monkeypatch.setenv("CPU", cpu)
        identities.add(python("print(compiler_identity(['-march=native']))").communicate()[0])
    assert len(identities) == 3
    assert answer(5) == 5


def test_clang_and_a_compiler_with_arguments(optional_tool, monkeypatch):
    monkeypatch.setenv("CXX", f"{optional_tool('clang++')} -DX=6")
    assert answer("X") == 6


def test_two_processes_compile_one_design_once(tmp_path, monkeypatch):
    log = tmp_path / "log"
    wrapper = f'case "$*" in *-shared*) echo built >> "{log}"; sleep 0.5;; esac\nexec {" ".join(find_compiler())} "$@"'
    monkeypatch.setenv("CXX", str(script(tmp_path / "cxx", wrapper)))
    code = """print("ready", flush=True); input()
print(load_library("f", {"f.cpp": 'extern "C" int f() { return 7; }'}, "int f();")[1].f())"""
    processes = [python(code) for _ in range(2)]
    assert [process.stdout.readline() for process in processes] == ["ready\n"] * 2
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(lambda process: process.communicate("\n")[0], processes)) == ["7\n"] * 2
    assert log.read_text() == "built\n"


def test_two_threads_build_once():
    builds, start = [], threading.Barrier(2)

    def build(_):
        start.wait()
        return cached_build("design", ["key"], builds.append)

    with ThreadPoolExecutor(2) as pool:
        assert len(set(pool.map(build, range(2)))) == 1
    assert len(builds) == 1


def test_a_killed_build_is_never_used(tmp_path, monkeypatch):
    monkeypatch.setenv("GBCD_CACHE_DIR", str(tmp_path / "plain"))
    code = """def build(folder):
    (folder / "result").write_text("half")
    print("building", flush=True)
    input()
cached_build("design", ["key"], build)"""
    with python(code) as process:
        assert process.stdout.readline() == "building\n"
        process.kill()
    assert process.returncode == -signal.SIGKILL
    folder = cached_build("design", ["key"], lambda folder: (folder / "result").write_text("whole"))
    assert (folder / "result").read_text() == "whole"
    assert not list(folder.parent.glob("*partial*"))


def test_a_failed_build_leaves_nothing(cache):
    with pytest.raises(ToolError, match=r"(?s)compiler failed.*no_such_name"):
        answer("no_such_name")
    assert not [entry for entry in cache.iterdir() if entry.is_dir()]


@pytest.mark.parametrize("damage", [lambda file: file.unlink(), lambda file: file.write_text("")])
def test_a_damaged_entry_is_rebuilt(damage):
    def build(folder):
        (folder / "result").write_text("whole")

    damage(cached_build("design", ["key"], build) / "result")
    assert (cached_build("design", ["key"], build) / "result").read_text() == "whole"


def test_key_parts_do_not_run_together():
    assert cached_build("x", ["ab", "c"], lambda _: None) != cached_build("x", ["a", b"bc"], lambda _: None)


def test_a_build_gets_a_path_that_make_can_handle(cache):
    def build(folder):
        assert str(folder).isascii() and " " not in str(folder)
        script(folder / "program", "true")

    folder = cached_build("design", [], build)
    assert folder.parent == cache
    assert os.access(folder / "program", os.X_OK)


def test_a_missing_tool_is_named_with_its_remedy(monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.delenv("CXX", raising=False)
    with pytest.raises(ToolError, match=r"g\+\+ was not found.*apt install g\+\+.*CXX"):
        answer(1)
    with pytest.raises(ToolError, match=r"make was not found.*apt install make"):
        find_tool("make", "apt install make")
    monkeypatch.setenv("CXX", "no-such-compiler")
    with pytest.raises(ToolError, match="CXX is set to 'no-such-compiler'"):
        answer(1)


def test_a_compiler_that_writes_nothing_is_not_cached(tmp_path, monkeypatch):
    monkeypatch.setenv("CXX", str(script(tmp_path / "idle", "true")))
    with pytest.raises(ToolError, match="wrote no library"):
        answer(1)


def test_an_unusable_cache_names_the_override(cache):
    cache.write_text("a file")
    with pytest.raises(ToolError, match="GBCD_CACHE_DIR"):
        answer(1)
