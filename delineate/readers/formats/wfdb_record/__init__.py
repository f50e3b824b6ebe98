"""WFDB records, after the WFDB Applications Guide's header(5) and signal(5).

Read here because the `wfdb` package misparses headers that the guide allows, and cannot read the
signals of a header that was parsed elsewhere.
"""
