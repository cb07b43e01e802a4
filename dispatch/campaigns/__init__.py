"""From a sheet of tasks to teams for each day, which take their people off repairs once they are accepted."""
