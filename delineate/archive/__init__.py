"""Analysis of files, from one to an archive: in parallel, and resumable."""
