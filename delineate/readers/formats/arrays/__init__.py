"""Files of named arrays: MATLAB, NumPy and HDF5, and the layouts that programs give them."""
