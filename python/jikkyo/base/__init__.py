"""What every package shares: errors, files, arrays, settings, parallel maps and kernels."""
