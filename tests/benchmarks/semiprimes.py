from sympy import factorint

numbers = range(10**12, 10**12 + 10**5)
print(sum(sum(factorint(n).values()) == 2 for n in numbers))
