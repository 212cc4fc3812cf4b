"""What many seeds show: statistics, attainment, and charts as plain data."""
