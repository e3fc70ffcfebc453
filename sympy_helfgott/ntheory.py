"""sympy's functions about primes and factors, made fast. Importing this patches nothing.

They have sympy's signatures, values, result types and exceptions, with two differences: the primes
of a factorization ascend, and no ``mpz`` is returned. What we cannot speed up goes to sympy.

Examples
--------
>>> from sympy_helfgott.ntheory import factorint, prime, totient
>>> factorint(10**18 + 1)
{101: 1, 9901: 1, 999999000001: 1}
>>> prime(10**6), totient(10**6)
(15485863, 400000)
"""

from ._integration.functions.unpatched import function_named as _named

__all__ = [
    "composite",
    "compositepi",
    "divisor_count",
    "divisor_sigma",
    "divisors",
    "factorint",
    "isprime",
    "mobius",
    "nextprime",
    "prevprime",
    "prime",
    "primefactors",
    "primenu",
    "primeomega",
    "primepi",
    "primerange",
    "primorial",
    "proper_divisors",
    "reduced_totient",
    "totient",
]

isprime = _named("isprime")
nextprime = _named("nextprime")
prevprime = _named("prevprime")
prime = _named("prime")
primepi = _named("primepi")
composite = _named("composite")
compositepi = _named("compositepi")
primorial = _named("primorial")
primerange = _named("primerange")
factorint = _named("factorint")
primefactors = _named("primefactors")
divisors = _named("divisors")
proper_divisors = _named("proper_divisors")
divisor_count = _named("divisor_count")
divisor_sigma = _named("divisor_sigma")
totient = _named("totient")
reduced_totient = _named("reduced_totient")
mobius = _named("mobius")
primenu = _named("primenu")
primeomega = _named("primeomega")
