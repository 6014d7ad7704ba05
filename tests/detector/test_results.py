import numpy as np

from gbcd_hls.detector.results import result_array

SHAPE = (512, 1024)


def test_memory_is_used_again_only_once_every_view_is_gone():
    first = result_array(SHAPE, np.float32)
    address, view = first.ctypes.data, first.T[3:].view(np.int32)
    del first
    second = result_array(SHAPE, np.float32)
    assert not np.shares_memory(second, view)
    view[0, 0] = 77
    del view
    third = result_array(SHAPE, np.float32)
    assert (third.ctypes.data, third.view(np.int32)[0, 3]) == (address, 77)
    assert address % 64 == 0
    assert third.flags.writeable
