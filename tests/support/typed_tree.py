"""Finding what Cython would not check, in its own tree of a module, with every type known."""

from pathlib import Path

from Cython.Compiler import (
    Errors,
    ExprNodes,
    Main,
    ModuleNode,
    Nodes,
    Optimize,
    Options,
    Pipeline,
    PyrexTypes,
    Visitor,
)

SAFE_DIRECTIVES = {
    "overflowcheck": True,
    "boundscheck": True,
    "nonecheck": True,
    "initializedcheck": True,
    "wraparound": False,
    "cdivision": False,
    "infer_types": False,
}
CHECKED, BY_A_CONSTANT, HARMLESS = ("+", "-", "*"), ("//", "%"), ("&", "|", "^")


def unchecked_forms(path, module_name):
    """Each as its file's name, its function's name, and what is wrong."""
    tree, audit = _typed_tree(path, module_name), _Audit(path.parent)
    audit.visit(tree)
    assert audit.checked_operations > 0
    return sorted(set(audit.found))


def _typed_tree(path, module_name):
    """By the compiler's own stages, up to where it has decided what to check."""
    options = Options.CompilationOptions(Options.default_options, language_level=3)
    context = Main.Context.from_options(options)
    file = Main.FileSourceDescriptor(str(path), path.name)
    source = Main.CompilationSource(file, module_name, str(path.parent))
    stages = Pipeline.create_pyx_pipeline(
        context, options, Main.create_default_resultobj(source, options)
    )
    last = next(k for k, s in enumerate(stages) if isinstance(s, Optimize.ConsolidateOverflowCheck))
    Errors.init_thread()
    error, tree = Pipeline.run_pipeline(stages[:last], source)
    assert error is None and isinstance(tree, ModuleNode.ModuleNode), error
    return tree


def _is_integer(kind):
    return kind is not None and (kind.is_int or kind.is_enum)


def _is_wide(kind):
    """`whole` by either of its names, or the type of a length."""
    names = "int64_t", "nothing", "Py_ssize_t"
    return _is_integer(kind) and kind.signed and str(kind).split()[-1] in names


def _may_be_declared(kind):
    if kind.is_memoryviewslice:
        is_flags = kind.dtype.is_const and str(kind.dtype) == "const signed char"
        return is_flags or _may_be_declared(kind.dtype)
    if kind.is_pyobject or kind.is_enum or kind is PyrexTypes.c_bint_type:
        return True
    return _is_wide(kind) or str(kind).split()[-1] == "double"


def _is_constant(node):
    """Whether the author has chosen its value."""
    if isinstance(node, ExprNodes.IntNode | ExprNodes.BoolNode):
        return True
    if isinstance(node, ExprNodes.NameNode):
        return getattr(node.entry, "enum_int_value", None) is not None
    is_operation = isinstance(
        node, ExprNodes.BinopNode | ExprNodes.UnopNode | ExprNodes.CoercionNode
    )
    return is_operation and all(map(_is_constant, node.subexpr_nodes()))


def _is_positive_constant(node):
    if isinstance(node, ExprNodes.NameNode) and _is_constant(node):
        return node.entry.enum_int_value > 0
    return isinstance(node, ExprNodes.IntNode) and node.constant_result > 0


class _Audit(Visitor.TreeVisitor):
    def __init__(self, folder):
        super().__init__()
        self.folder, self.found, self.checked_operations = folder, [], 0
        self.function = "the module"

    def report(self, node, fault):
        self.found.append((Path(node.pos[0].filename).name, self.function, fault))

    def visit_Node(self, node):
        self.visitchildren(node)

    def is_ours(self, node):
        """Cython adds code of its own, such as that of memoryviews."""
        return str(getattr(node.pos and node.pos[0], "filename", "")).startswith(str(self.folder))

    def check_directives(self, node, directives):
        for name, value in SAFE_DIRECTIVES.items():
            if directives[name] != value:
                self.report(node, f"the directive {name}")

    def check_declarations(self, node, entries):
        for entry in entries:
            if entry.is_variable and not entry.type.is_cfunction and entry.name[:2] != "__":
                self.check_type(node, entry.type)

    def check_type(self, node, kind):
        if not _may_be_declared(kind):
            self.report(node, f"the type {kind}")

    def check_narrowing(self, value, kind):
        if not _is_integer(kind) or _is_constant(value):
            return
        if value.type.is_float or (_is_wide(value.type) and not _is_wide(kind)):
            self.report(value, "a narrowing")

    def visit_ModuleNode(self, node):
        self.check_directives(node, node.directives)
        self.check_declarations(node, filter(self.is_ours, node.scope.var_entries))
        self.visitchildren(node)

    def visit_CompilerDirectivesNode(self, node):
        if self.is_ours(node):
            self.check_directives(node, node.directives)
            self.visitchildren(node)

    def visit_CClassDefNode(self, node):
        if self.is_ours(node):
            self.check_declarations(node, node.scope.entries.values())
            self.visitchildren(node)

    def visit_FuncDefNode(self, node):
        if not self.is_ours(node):
            return
        outer, self.function = self.function, str(node.entry.name)
        self.check_declarations(node, node.local_scope.entries.values())
        if isinstance(node, Nodes.CFuncDefNode):
            self.check_type(node, node.return_type)
            swallows = node.type.exception_value is None and not node.type.exception_check
            if swallows and not (
                node.return_type.is_pyobject or node.return_type.is_memoryviewslice
            ):
                self.report(node, "a function that cannot raise")
        self.visitchildren(node)
        self.function = outer

    def visit_InPlaceAssignmentNode(self, node):
        """The compiler has turned each one that it will check into a plain assignment."""
        self.report(node, f"{node.operator}= on an array")

    def visit_BinopNode(self, node):
        if _is_integer(node.type) and not _is_constant(node):
            if node.operator in CHECKED and node.overflow_check and _is_wide(node.type):
                self.checked_operations += 1
            elif node.operator in BY_A_CONSTANT and _is_positive_constant(node.operand2):
                pass
            elif node.operator not in HARMLESS:
                self.report(node, f"the operator {node.operator}")
        self.visitchildren(node)

    def visit_UnaryMinusNode(self, node):
        if _is_integer(node.type) and not _is_constant(node):
            self.report(node, "a unary minus")
        self.visitchildren(node)

    def visit_TypecastNode(self, node):
        if node.base_type is not None:  # The others are the compiler's own.
            self.report(node, "a cast")
        self.visitchildren(node)

    def visit_AmpersandNode(self, node):
        self.report(node, "a pointer")

    def visit_ForFromStatNode(self, node):
        if node.step is not None and node.step.constant_result != 1:
            self.report(node, "a loop in steps")
        self.visitchildren(node)

    def visit_SingleAssignmentNode(self, node):
        is_a_byte = isinstance(node.lhs, ExprNodes.IndexNode) and str(
            node.lhs.base.type
        ).startswith("bytearray")
        if not is_a_byte:  # Its range is checked.
            self.check_narrowing(node.rhs, node.lhs.type)
        self.visitchildren(node)

    def visit_ReturnStatNode(self, node):
        if node.value is not None:
            self.check_narrowing(node.value, node.return_type)
        self.visitchildren(node)

    def visit_SimpleCallNode(self, node):
        kind = node.function_type()
        if kind.is_cfunction:
            if str(getattr(node.function, "name", "")) == "abs":
                self.report(node, "abs")
            for value, argument in zip(node.args, kind.args, strict=False):
                self.check_narrowing(value, argument.type)
        self.visitchildren(node)
