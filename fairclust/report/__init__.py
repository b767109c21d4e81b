"""A study as a report for a board: one HTML file, and a workbook of its tables."""

from fairclust.report.html import report_html
from fairclust.report.workbook import report_workbook
