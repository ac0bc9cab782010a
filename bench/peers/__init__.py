"""The programs that FESFM is measured against."""
