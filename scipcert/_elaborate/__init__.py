"""The elaborator: turns the record of a SCIP run into exact steps, and repairs what SCIP got wrong."""
