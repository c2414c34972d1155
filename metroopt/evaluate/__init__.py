"""What a plan achieves and which rules it keeps."""
