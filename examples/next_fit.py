"""Next fit, as a program that speaks msp-sim's protocol by itself:

msp-sim sweep --n 1e3..1e5 --program next-fit='python3 examples/next_fit.py'
"""

import sys

print("online", flush=True)
for line in sys.stdin:
    words = line.split()
    if words[0] == "problem":
        problem = dict(word.split("=") for word in words[1:])
        strip_widths = [int(problem["strip_width"])] * int(problem["k"])
        if "strips" in problem:
            strip_widths = list(map(int, problem["strips"].split(",")))
        tops = [0] * len(strip_widths)
        strip = x = y = 0
        continue
    width, height = int(words[0]), int(words[1])
    # This passes over the strips that are too narrow. The widest holds any rectangle.
    while x + width > strip_widths[strip]:
        strip = (strip + 1) % len(tops)
        x, y = 0, tops[strip]
    print(f"{strip} {x} {y}", flush=True)
    x, tops[strip] = x + width, max(tops[strip], y + height)
