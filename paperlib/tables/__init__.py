"""Tables in and out: one reader for the CSV folders and workbooks of all five studies."""
