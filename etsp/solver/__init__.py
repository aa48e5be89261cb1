"""All that finds a tour and proves it shortest."""
