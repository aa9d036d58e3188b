~Version
VERS. 2.0 :
WRAP. NO :
~Well
NULL. -999.25 :
WELL. A :
~Curve
DEPT.m :
DT.us/ft :
~ASCII
10 80
11 -999.25
12 75
