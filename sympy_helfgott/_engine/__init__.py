"""From a call to pieces: check the request, plan its blocks, and run them."""
