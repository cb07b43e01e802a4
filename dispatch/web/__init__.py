"""The pages. Views read the request, call one business action, and render."""
