"""Saving arrays as each program does. A dict becomes a struct or a group."""

import h5py
import numpy as np
import scipy.io


def column_major(array):
    if array.dtype.kind != "c":
        return array.T
    return np.rec.fromarrays([array.T.real, array.T.imag], names="real,imag")


def flattened(arrays, prefix=""):
    for name, value in arrays.items():
        yield from flattened(value, f"{prefix}{name}/") if isinstance(value, dict) else [(prefix + name, value)]


def save_npz(path, arrays, save=np.savez):
    with path.open("wb") as stream:
        save(stream, **dict(flattened(arrays)))


def save_h5(path, arrays):
    with h5py.File(path, "w") as file:
        file.update(flattened(arrays))


def save_v73(path, arrays):
    def save(group, name, value):
        if isinstance(value, dict):
            node, matlab_class = group.create_group(name), "struct"
            for field in value.items():
                save(node, *field)
        elif isinstance(value, list):
            cells = [save(group.file.require_group("#refs#"), f"{name}{n}", cell).ref for n, cell in enumerate(value)]
            node, matlab_class = group.create_dataset(name, data=[cells], dtype=h5py.ref_dtype), "cell"
        else:
            node, matlab_class = group.create_dataset(name, data=column_major(np.atleast_2d(value))), "double"
        node.attrs["MATLAB_class"] = np.bytes_(matlab_class)
        return node

    with h5py.File(path, "w", userblock_size=512) as file:
        for variable in arrays.items():
            save(file, *variable)
    with path.open("r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def save_octave(path, arrays):
    def wrapped(value):
        if isinstance(value, dict):
            return {"type": np.bytes_("scalar struct"), "value": {name: wrapped(x) for name, x in value.items()}}
        stored = column_major(np.asarray(value))
        return {"type": np.bytes_("matrix"), "value": stored.squeeze() if stored.size == 1 else stored}

    save_h5(path, {name: wrapped(value) for name, value in arrays.items()})


PYTHON = {"npz": save_npz, "zipped": lambda *a: save_npz(*a, save=np.savez_compressed), "h5": save_h5}
MATLAB = {
    "v5": lambda path, arrays: scipy.io.savemat(path, arrays, appendmat=False),
    "v7": lambda path, arrays: scipy.io.savemat(path, arrays, appendmat=False, do_compression=True),
    "v73": save_v73,
    "octave": save_octave,
}
FORMATS = PYTHON | MATLAB
