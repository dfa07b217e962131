"""Saves what is on screen: a list as CSV, workbook or PDF, and a chart as PNG."""
