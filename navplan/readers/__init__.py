"""Users' files, turned into typed values. Each is read rightly, or refused with the cause."""
