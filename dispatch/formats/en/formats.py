"""Django's English has a 12-hour clock. Shifts, routes and deadlines here are all on the 24-hour one."""

TIME_FORMAT = "H:i"
DATETIME_FORMAT = "N j, Y, H:i"
SHORT_DATETIME_FORMAT = "m/d/Y H:i"
