"""The values printed in the paper."""
