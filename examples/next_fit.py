"""Next fit, as a program that speaks msp-sim's protocol by itself:

msp-sim sweep --n 1e3..1e5 --program next-fit='python3 examples/next_fit.py'
"""

import sys

print("online", flush=True)
for line in sys.stdin:
    words = line.split()
    if words[0] == "problem":
        problem = dict(word.split("=") for word in words[1:])
        tops, strip_width = [0] * int(problem["k"]), int(problem["strip_width"])
        strip = x = y = 0
        continue
    width, height = int(words[0]), int(words[1])
    if x + width > strip_width:
        strip = (strip + 1) % len(tops)
        x, y = 0, tops[strip]
    print(f"{strip} {x} {y}", flush=True)
    x, tops[strip] = x + width, max(tops[strip], y + height)
