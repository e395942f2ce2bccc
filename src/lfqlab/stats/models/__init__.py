"""What the tests share. Most start from linear.py or log_linear.py, and multiple.py turns p-values into q-values."""
