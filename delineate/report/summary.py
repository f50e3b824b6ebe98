"""The released path of `delineate.report.files.result_json`."""

from delineate.report.files.result_json import load_document, summarise

__all__ = ["load_document", "summarise"]
