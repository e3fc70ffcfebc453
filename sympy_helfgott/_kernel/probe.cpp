// Tells CMake which builds the machine runs.
#include "arithmetic/processor.hpp"

int main() { return helfgott::vector_level(); }
