"""The report that is handed on: a PDF with the findings, the trends and strips of the ECG."""
