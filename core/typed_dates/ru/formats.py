DATE_INPUT_FORMATS = [f"%d{mark}%m{mark}{year}" for year in ("%Y", "%y") for mark in "./"] + ["%d-%m-%Y"]
DATETIME_INPUT_FORMATS = [
    f"{day}{hour}" for day in DATE_INPUT_FORMATS for hour in (" %H:%M:%S", " %H:%M", ", %H:%M")
]
