"""One function for each business action: build the day's problem, plan, edit, publish, record work, replan."""
