"""The planner's last word: each action is shown with what it costs before it is done."""
