"""Prints the path of the jar, for spark-submit --jars."""

from plumbline import jar

print(jar())
