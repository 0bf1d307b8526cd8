//! Finds lists that are pushed to in a loop that nothing ends.

use std::collections::HashSet;

use rhai::{AST, ASTNode, Expr, Stmt};

/// Their names. A script that catches errors or calls `exit` has none, since any loop of its may end so.
pub(super) fn endless_lists(ast: &AST) -> HashSet<String> {
    let mut names = HashSet::new();
    let has_no_escape = ast.walk(&mut |path| {
        names.extend(path.last().and_then(pushed_to).filter(|_| path.iter().any(is_endless)));
        match path.last() {
            Some(ASTNode::Stmt(Stmt::TryCatch(..))) => false,
            Some(ASTNode::Stmt(Stmt::FnCall(call, _)) | ASTNode::Expr(Expr::FnCall(call, _))) => {
                !["exit", "eval"].contains(&call.name.as_str())
            }
            _ => true,
        }
    });
    if has_no_escape { names } else { HashSet::new() }
}

fn pushed_to(node: &ASTNode) -> Option<String> {
    let ASTNode::Expr(Expr::Dot(pair, ..)) = node else { return None };
    match (&pair.lhs, &pair.rhs) {
        (Expr::Variable(variable, ..), Expr::MethodCall(call, _)) if call.name == "push" => {
            Some(variable.1.to_string())
        }
        _ => None,
    }
}

/// Whether it is a `loop` or a `while true` that holds no `break`, `return` or `throw`.
fn is_endless(node: &ASTNode) -> bool {
    let ASTNode::Stmt(statement @ Stmt::While(flow, _)) = node else { return false };
    let stays = &mut |path: &[ASTNode]| {
        !matches!(path.last(), Some(ASTNode::Stmt(Stmt::BreakLoop(..) | Stmt::Return(..))))
    };
    matches!(flow.expr, Expr::Unit(_) | Expr::BoolConstant(true, _))
        && statement.walk(&mut Vec::new(), stays)
}
