"""The pages that look beyond today: the week, planned work, verifications and shifts."""
