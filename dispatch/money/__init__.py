"""What a broken camera loses and what the contract pays: calendar, terms, deadlines, downtime and statements."""
