//! Finds the calls whose values a script drops.

use rhai::{AST, ASTNode, Expr, Position, Stmt};

/// The position of the last call of each statement that does nothing with its value.
pub(super) fn dropped_calls(ast: &AST) -> Vec<Position> {
    let mut found = Vec::new();
    in_block(ast.statements(), false, &mut found);
    for function in ast.iter_functions() {
        // Rhai shows the body of a function only to a walk.
        let (mut alone, mut body) = (ast.clone_functions_only(), Vec::new());
        alone.retain_functions(|_, _, name, count| {
            (name, count) == (function.name, function.params.len())
        });
        alone.walk(&mut |path| {
            if let [ASTNode::Stmt(statement)] = path {
                body.push(Stmt::clone(statement));
            }
            true
        });
        in_block(&body, false, &mut found);
    }
    found
}

/// Finds the calls whose value is dropped. The last statement gives the value of the block, which may be dropped in turn.
fn in_block(statements: &[Stmt], is_dropped: bool, found: &mut Vec<Position>) {
    for (number, statement) in (1..).zip(statements) {
        let is_dropped = is_dropped || number < statements.len();
        match statement {
            Stmt::FnCall(_, position) if is_dropped => found.push(*position),
            Stmt::Expr(expression) if is_dropped => found.extend(last_call(expression)),
            Stmt::Block(block) => in_block(block.statements(), is_dropped, found),
            Stmt::If(flow, _) | Stmt::TryCatch(flow, _) => {
                in_block(flow.body.statements(), is_dropped, found);
                in_block(flow.branch.statements(), is_dropped, found);
            }
            Stmt::While(flow, _) | Stmt::Do(flow, ..) => {
                in_block(flow.body.statements(), true, found)
            }
            Stmt::For(parts, _) => in_block(parts.2.body.statements(), true, found),
            _ => {}
        }
    }
}

fn last_call(expression: &Expr) -> Option<Position> {
    match expression {
        Expr::FnCall(_, position) | Expr::MethodCall(_, position) => Some(*position),
        Expr::Dot(chain, ..) | Expr::Index(chain, ..) => last_call(&chain.rhs),
        _ => None,
    }
}
