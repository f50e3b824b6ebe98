"""The intervals that head a result, the QRS axis, and the flags that they raise."""
