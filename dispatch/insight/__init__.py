"""Looking back and ahead: reports, what-if, risk, forecast and simulation. Nothing here changes stored data."""
