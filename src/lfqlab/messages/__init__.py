"""What the library tells its user. errors.py has `InputError`, for bad input; log.py has warnings and progress."""
