// What each opcode means. Everything that follows a line goes through this, with a kind of number of its own, so the
// compiler objects to an opcode that is left out here, and to a number that lacks an operation.
//
// It has no guard, as vector code must include it again in the namespace of each instruction set.

template <class Number>
[[gnu::always_inline]] inline void apply_opcodes(const std::vector<Opcode>& opcodes, Number& z) {
  for (const Opcode& opcode : opcodes) {
    switch (opcode.kind) {
      case Opcode::kStore:
        z.store();
        break;
      case Opcode::kSqr:
        z.square();
        break;
      case Opcode::kMul:
        z.multiply_by_stored();
        break;
      case Opcode::kAbsX:
        z.template fold<kRe>();
        break;
      case Opcode::kAbsY:
        z.template fold<kIm>();
        break;
      case Opcode::kNegX:
        z.template negate<kRe>();
        break;
      case Opcode::kNegY:
        z.template negate<kIm>();
        break;
      case Opcode::kRot:
        z.rotate(opcode.turn);
        break;
    }
  }
}
