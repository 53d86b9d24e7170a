"""SeisBench's models as methods. SeisBench and PyTorch are optional, and are imported only when a model is named."""

PREFIX = "seisbench:"
