"""All use of ctypes: the parts of SCIP's C interface that PySCIPOpt lacks or makes too slow."""
