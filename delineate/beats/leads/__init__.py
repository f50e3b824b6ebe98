"""Several simultaneous leads as one."""
