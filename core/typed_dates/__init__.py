"""How dates may be typed in each language: the FORMAT_MODULE_PATH. Django adds the ISO spellings."""
