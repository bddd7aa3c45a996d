"""The circular's sentences, in English and German."""
