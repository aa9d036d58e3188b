"""The choices that decide how a table is read."""

from __future__ import annotations

from dataclasses import dataclass

AUTOMATIC = "Automatic"
DECIMAL_MARKS = {AUTOMATIC: "", "Point": ".", "Comma": ","}
SHARES_OF_LIMIT = {"Half the Limit": 0.5, "The Limit": 1.0, "Zero": 0.0, "Missing": float("nan")}
NEGATIVE_GRADES = ("Missing", "Below Detection", "Keep", "Always Missing")
MISSING_VALUES = (-99.0, -999.0, -999.25, -999.99, -9999.0, -99999.0, -9966699.0)
HUGE = 1e21  # GSLIB's 1E21 and 1E31 and Datamine's -1E30 all mean that there is no value


@dataclass(frozen=True)
class Conventions:
    """How to read what a file leaves unsaid. Blank text means: work it out."""

    missing_values: tuple[float, ...] = MISSING_VALUES
    below_detection: str = "Half the Limit"
    negative_grades: str = "Missing"
    category_columns: tuple[str, ...] = ()
    decimal_mark: str = AUTOMATIC
    encoding: str = ""
    sheet: str = ""
    units: tuple[str, ...] = ()  # a heading, its unit, the next heading, and so on
    length_unit: str = AUTOMATIC  # of the coordinates once read: that, "Metres" or "Feet"


USUAL = Conventions()
