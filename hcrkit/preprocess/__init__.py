"""Clean, straighten, crop and normalise ink (uint8: 0 is paper, 255 is ink)."""
