"""The exports of watches, chest straps and handheld recorders."""
