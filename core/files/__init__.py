"""Files in (CSV and XLSX tables) and files out (CSV, XLSX and PDF)."""
