"""Sizing and drawing the channel: centreline, depth, width, sections, basins and dredging."""
