"""One job over many inputs, on any executor, with results saved for resuming. It knows no mathematics."""
