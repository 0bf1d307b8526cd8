//! Runs scripts, and keeps what they define for the next one.

use std::path::Path;
use std::rc::Rc;

use rhai::{
    AST, Caches, Dynamic, Engine, EvalAltResult, EvalContext, Expr, GlobalRuntimeState, LexError,
    OptimizationLevel, ParseErrorType, Position, Scope, StmtBlock,
};

use super::imports::Imports;
use super::units::warn_of_hidden_units;
use super::vocabulary::Vocabulary;
use crate::io::Folder;
use crate::script::calling::limits::{self, CALL_DEPTH, NESTING};
use crate::script::calling::parameters::Parameters;
use crate::script::calling::state::{Guide, Host, State};
use crate::script::calling::{arithmetic, comparison, searching};
use crate::script::diagnostics::diagnostic::Diagnostic;
use crate::script::failure::Outcome;
use crate::script::syntax::compiler::Compiler;
use crate::script::syntax::source;
use crate::script::{bindings, help};

/// How many items show at each end of a shortened list.
const LIST_END: usize = 3;

/// An engine with its scene, variables, functions and imports, all of which survive an error.
pub(crate) struct Interpreter {
    engine: Engine,
    state: Rc<State>,
    variables: Scope<'static>,
    /// Holds the functions and the imports.
    globals: GlobalRuntimeState,
    has_exited: bool,
}

impl Interpreter {
    /// Files are written beneath `out`, and `param` reads from `parameters`.
    pub(crate) fn new(
        host: Rc<dyn Host>,
        out: &Path,
        parameters: Vec<(String, String)>,
    ) -> crate::Result<Self> {
        let state = Rc::new(State {
            guide: Guide {
                help: |subject, own| match subject {
                    None => Ok(help::overview(own)),
                    Some(subject) => help::explain(subject, own),
                },
                explain: |failure, source, state| {
                    Diagnostic::new(failure, source, state, &[]).into()
                },
            },
            host,
            folder: Folder::open(out)?,
            parameters: Parameters::new(parameters),
            compiler: Compiler::default(),
            session: Default::default(),
            modules: Default::default(),
            scene: Default::default(),
            waveform: Default::default(),
            origins: Default::default(),
        });
        let engine = engine(&state);
        Ok(Self {
            globals: engine.new_global_runtime_state(),
            engine,
            state,
            variables: Scope::new(),
            has_exited: false,
        })
    }

    /// Runs the script in a file.
    pub(crate) fn run_file(&mut self, path: &Path) -> Result<(), Diagnostic> {
        self.run(&path.display().to_string(), &source::read(path)?).map(drop)
    }

    /// Runs a whole script, which must read every parameter. Gives its value, if it has one.
    pub(crate) fn run(&mut self, name: &str, text: &str) -> Result<Option<String>, Diagnostic> {
        let ast = self.compile(name, text)?;
        // Where it can be, a misspelt parameter is caught before the script spends any time.
        if let Some(names) = self.state.compiler.parameter_names() {
            self.state.parameters.check_among(&names)?;
        }
        let value = self.execute(name, text, &ast)?;
        self.state.parameters.check_all_read()?;
        Ok(value)
    }

    /// Runs one entry of a dialogue, under a name of its own. Gives its value, if it has one.
    pub(crate) fn enter(&mut self, name: &str, text: &str) -> Result<Option<String>, Diagnostic> {
        let ast = self.compile(name, text)?;
        self.execute(name, text, &ast)
    }

    /// Whether the last thing run ended by calling `exit`.
    pub(crate) fn has_exited(&self) -> bool {
        self.has_exited
    }

    /// Everything that can be named now.
    pub(crate) fn vocabulary(&self) -> Vocabulary {
        Vocabulary::new(&self.engine, &self.variables, &self.globals)
    }

    /// Whether the scene has an object in it.
    pub(crate) fn has_object(&self) -> bool {
        !self.state.scene.borrow().structure.bodies.is_empty()
    }

    /// Fails if a parameter was given that nothing has read.
    pub(crate) fn finish(&self) -> Result<(), Diagnostic> {
        Ok(self.state.parameters.check_all_read()?)
    }

    fn compile(&self, name: &str, text: &str) -> Result<AST, Diagnostic> {
        let compiled = self.state.compiler.compile(&self.engine, name, text);
        let ast = compiled.map_err(|failure| self.explain(&failure, name))?;
        warn_of_hidden_units(&self.state, name, &self.variables);
        Ok(ast)
    }

    fn execute(&mut self, name: &str, text: &str, ast: &AST) -> Result<Option<String>, Diagnostic> {
        self.globals.source = Some(name.into());
        if ast.has_functions() {
            self.globals.lib.push(Rc::clone(ast.shared_lib()));
        }
        let outcome = self.evaluate(ast);
        self.has_exited = outcome.as_ref().is_err_and(|it| matches!(**it, EvalAltResult::Exit(..)));
        let value = outcome.or_else(|failure| match *failure {
            EvalAltResult::Return(value, _) | EvalAltResult::Exit(value, _) => Ok(value),
            _ => Err(self.explain(&failure, name)),
        });
        self.state.session.borrow_mut().record(text, ast, value.is_ok());
        let value = value?;
        Ok((!value.is_unit()).then(|| self.show(value.flatten())))
    }

    /// Like `Engine::eval_ast_with_scope`, which would forget the functions and imports.
    fn evaluate(&mut self, ast: &AST) -> Outcome {
        let block = StmtBlock::new(ast.statements().to_vec(), Position::NONE, Position::NONE);
        let block = Expr::Stmt(block.into());
        let caches = &mut Caches::new();
        #[expect(deprecated, reason = "Rhai marks its unstable interfaces as deprecated")]
        EvalContext::new(&self.engine, &mut self.globals, caches, &mut self.variables, None)
            .eval_expression_tree_raw(&(&block).into(), false)
    }

    fn show(&self, value: Dynamic) -> String {
        if let Ok(list) = value.as_array_ref()
            && self.state.host.shortens_lists()
            && list.len() > 4 * LIST_END
        {
            let [first, last] = [&list[..LIST_END], &list[list.len() - LIST_END..]].map(|end| {
                end.iter().map(|item| self.show(item.clone())).collect::<Vec<_>>().join(", ")
            });
            return format!("[{first}, …, {last}] ({} items; print shows all)", list.len());
        }
        let text = self.engine.eval_fn_call::<String>("to_string", None, (value.clone(),));
        text.unwrap_or_else(|_| value.to_string())
    }

    fn explain(&self, failure: &EvalAltResult, name: &str) -> Diagnostic {
        let names: Vec<_> = self.variables.iter_raw().map(|(name, ..)| name).collect();
        Diagnostic::new(failure, name, &self.state, &names)
    }
}

fn engine(state: &Rc<State>) -> Engine {
    let mut engine = Engine::new();
    engine
        // The optimiser works out constant expressions with Rhai's arithmetic, not ours.
        .set_optimization_level(OptimizationLevel::None)
        .set_fail_on_invalid_map_property(true)
        .set_max_call_levels(CALL_DEPTH)
        .set_max_expr_depths(NESTING, NESTING)
        .set_module_resolver(Imports::new(Rc::clone(state)));
    let (printer, debugger) = (Rc::clone(&state.host), Rc::clone(&state.host));
    engine.on_print(move |line| printer.print(line));
    engine.on_debug(move |line, _, _| debugger.print(line));
    let host = Rc::clone(&state.host);
    engine.on_progress(move |_| host.has_stopped().then_some(Dynamic::UNIT));
    state.compiler.attach(&mut engine);
    arithmetic::register(&mut engine);
    comparison::register(&mut engine);
    searching::register(&mut engine);
    limits::register(&mut engine);
    bindings::register(&mut engine, state);
    engine
}

/// Whether `text` is sound so far but stops inside something, such as an open bracket.
pub(crate) fn is_unfinished(text: &str) -> bool {
    if text.lines().last().is_some_and(|line| line.trim_start().starts_with("///")) {
        return true;
    }
    // On a line of its own, the end of the input cannot be mistaken for a fault before it.
    let text = format!("{text}\n");
    let mut engine = Engine::new_raw();
    engine.set_max_expr_depths(NESTING, NESTING);
    Compiler::default().attach(&mut engine);
    engine.compile(&text).is_err_and(|error| match error.err_type() {
        ParseErrorType::BadInput(LexError::UnterminatedString) => {
            text.matches('`').count() % 2 == 1
        }
        _ => error.position().line().is_none_or(|line| line > text.lines().count()),
    })
}
