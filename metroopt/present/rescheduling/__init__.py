"""What rescheduling did about restrictions."""
