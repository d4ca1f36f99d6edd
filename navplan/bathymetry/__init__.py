"""The bed: depths in metres, positive down from the study's datum, and NaN wherever nothing was surveyed."""
