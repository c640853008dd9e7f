"""PDF pages: the book, the measuring chart and the reports."""
