"""The verdict on each claim about the forms, and the likely slip behind a refuted one."""
