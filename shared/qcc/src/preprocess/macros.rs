//! Macro definition and expansion, by C's rules.

use std::rc::Rc;

use super::Preprocessor;
use super::lexer::{Extent, Lexer, name_length};
use crate::limits;
use crate::messages::Message;
use crate::names::Name;
use crate::settings::{Flags, Warning};
use crate::source::Span;
use crate::token::{Kind, Token, TokenFlags};

pub struct Macro {
    /// `None` for a macro that takes no brackets.
    parameters: Option<Vec<Name>>,
    variadic: bool,
    /// Parameters appear as `Kind::Parameter`, with their index.
    pub body: Rc<[Token]>,
    span: Span,
    expanding: bool,
}

/// A build is a function of its source alone, so the date and time are fixed.
const PREDEFINED: &str = "#define FTEQCC 1\n#define __FTEQCC__ 1\n#define __TEMBLOR__ 1\n\
    #define __QCCVER__ \"Temblor\"\n#define __DATE__ \"Jun 22 1996\"\n#define __TIME__ \"00:00\"\n";

impl Preprocessor<'_> {
    pub(super) fn predefine(&mut self, defines: &[(String, String)]) {
        let lines = defines.iter().map(|(name, body)| format!("#define {name} {}\n", body.replace(['\n', '\r'], " ")));
        let text: String = std::iter::once(PREDEFINED.to_owned()).chain(lines).collect();
        self.open_text("<command line>", text.as_bytes());
        while self.next_from_file().kind != Kind::End {}
    }

    fn macro_name(&mut self) -> Option<Token> {
        let token = self.line_token();
        if token.kind != Kind::Name {
            self.error(token.span(), "expected the name of a macro");
            self.rest_of_line();
        }
        (token.kind == Kind::Name).then_some(token)
    }

    pub(super) fn define(&mut self) {
        let Some(name) = self.macro_name() else { return };
        let mut body = self.line_tokens();
        let mut parameters = None;
        let mut variadic = false;
        if body.first().is_some_and(|open| open.kind == Kind::OpenParen && !open.marks.contains(TokenFlags::SPACED)) {
            let Some((names, is_variadic, length)) = parameter_list(&body) else {
                return self.error(name.span(), "cannot understand this macro's list of parameters");
            };
            body.drain(..length);
            mark_parameters(&mut body, &names);
            (parameters, variadic) = (Some(names), is_variadic);
        }
        let definition = Macro { parameters, variadic, body: body.into(), span: name.span(), expanding: false };
        let contents = |body: &[Token]| body.iter().map(|token| (token.kind, token.value)).collect::<Vec<_>>();
        if let Some(old) = self.macros.get(name.name()).filter(|old| contents(&old.body) != contents(&definition.body))
        {
            let text = format!("macro `{}` is defined again", self.session.names.text(name.name()));
            let message = Message::new(self.site(name.span()), text).note(self.site(old.span), "first defined here");
            self.session.warn(Warning::MacroRedefined, message);
        }
        self.macros.insert(name.name(), Box::new(definition));
    }

    pub(super) fn append_to_macro(&mut self) {
        let Some(name) = self.macro_name() else { return };
        let mut more = self.line_tokens();
        let Some(definition) = self.macros.get_mut(name.name()) else {
            return self.error(name.span(), "there is no such macro to append to");
        };
        mark_parameters(&mut more, definition.parameters.as_deref().unwrap_or_default());
        definition.body = [&definition.body, &more[..]].concat().into();
        let length = definition.body.len();
        self.invocation = name.span();
        self.charge(length);
    }

    pub(super) fn undefine(&mut self) {
        if let Some(name) = self.macro_name() {
            self.macros.replace(name.name(), None);
            self.rest_of_line();
        }
    }

    /// After a `#` in code, this expands `#NAME`, the older way to use a macro, and gives the first token of the
    /// result. A number keeps its `#`, since it is then the number of a builtin.
    pub(super) fn forced_macro(&mut self) -> Option<Token> {
        let rest = self.files.last()?.lexer.rest();
        let name = self.session.names.intern(&rest[..name_length(rest)]);
        let after_assign = self.session.tokens.last().is_some_and(|token| token.kind == Kind::Assign);
        let hash_only = self.session.latest_settings().flags.contains(Flags::HASH_ONLY);
        if self.macros.get(name).is_none() || (after_assign && !hash_only) {
            return None;
        }
        let mut token = self.line_token();
        self.invocation = token.span();
        Some(if hash_only && self.expand(&mut token) { self.next_unexpanded() } else { token })
    }

    pub(super) fn may_expand(&self, token: Token) -> bool {
        match self.macros.get(token.name()) {
            _ if token.kind != Kind::Name => false,
            Some(_) => !self.session.latest_settings().flags.contains(Flags::HASH_ONLY),
            None => token.name() == Name::LINE || token.name() == Name::FILE,
        }
    }

    /// Puts the expansion of the name `token` in front of the input. Returns false if the token stands as it is.
    pub(super) fn expand(&mut self, token: &mut Token) -> bool {
        let Some(definition) = self.macros.get(token.name()) else {
            *token = self.position_macro(*token);
            return false;
        };
        if definition.expanding || token.marks.contains(TokenFlags::FROZEN) {
            token.marks |= TokenFlags::FROZEN;
            return false;
        }
        let body = definition.body.clone();
        let variadic = definition.variadic;
        let mut arguments = Vec::new();
        if let Some(count) = definition.parameters.as_ref().map(Vec::len) {
            let next = self.next_unexpanded();
            if next.kind != Kind::OpenParen {
                self.pending.push(next);
                return false;
            }
            let Some(given) = self.arguments(*token, count, variadic) else { return true };
            arguments = given;
        }
        let mut output = self.substitute(&body, &arguments);
        if let Some(first) = output.first_mut() {
            first.marks.set(TokenFlags::SPACED, token.marks.contains(TokenFlags::SPACED));
        }
        if self.charge(output.len() + 1)
            && let Some(definition) = self.macros.get_mut(token.name())
        {
            definition.expanding = true;
            self.pending.push(token.with_value(Kind::MacroEnd, token.value));
            self.pending.extend(output.iter().rev());
        }
        true
    }

    /// Frees the macros whose output has all been read.
    pub(super) fn finish_expansions(&mut self) {
        while let Some(end) = self.pending.pop_if(|token| token.kind == Kind::MacroEnd) {
            if let Some(definition) = self.macros.get_mut(end.name()) {
                definition.expanding = false;
            }
        }
    }

    /// Counts tokens against the limit on expansion, and says whether to go on.
    fn charge(&mut self, tokens: usize) -> bool {
        self.expanded_tokens += tokens;
        if self.expanded_tokens > limits::MAX_EXPANDED_TOKENS {
            self.halt(self.invocation, format!("macros expand to more than {} tokens", limits::MAX_EXPANDED_TOKENS));
        }
        !self.halted
    }

    /// Expands `__LINE__` or `__FILE__`.
    fn position_macro(&mut self, token: Token) -> Token {
        let offset = self.invocation.offset;
        if token.name() == Name::LINE {
            return token.with_value(Kind::Whole, self.session.sources.line(offset));
        }
        token.with_value(Kind::String, self.session.name_of_file_at(offset).0)
    }

    fn arguments(&mut self, name: Token, count: usize, variadic: bool) -> Option<Vec<Vec<Token>>> {
        let mut arguments = Vec::new();
        let mut current = Vec::new();
        let mut depth = 0usize;
        loop {
            let token = self.next_unexpanded();
            match token.kind {
                Kind::End => {
                    self.pending.push(token);
                    self.error(self.invocation, "the arguments of this macro have no closing `)`");
                    return None;
                }
                Kind::CloseParen if depth == 0 => break,
                Kind::Comma if depth == 0 && !(variadic && arguments.len() + 1 >= count) => {
                    arguments.push(std::mem::take(&mut current));
                    continue;
                }
                Kind::OpenParen => depth += 1,
                Kind::CloseParen => depth -= 1,
                _ => {}
            }
            current.push(token);
        }
        if count > 0 || !current.is_empty() || !arguments.is_empty() {
            arguments.push(current);
        }
        if variadic && arguments.len() + 1 == count {
            arguments.push(Vec::new());
        }
        if arguments.len() != count {
            let name = self.session.names.text(name.name());
            let text = format!("macro `{name}` takes {count} arguments, not {}", arguments.len());
            if arguments.len() < count {
                self.error(self.invocation, text);
                return None;
            }
            self.warn(Warning::TooManyArguments, self.invocation, text);
        }
        Some(arguments)
    }

    /// Expands `tokens` by themselves, without reading past their end.
    pub(super) fn expand_all(&mut self, tokens: &[Token]) -> Vec<Token> {
        let mut output = Vec::with_capacity(tokens.len());
        let Some(last) = tokens.last() else { return output };
        if !self.charge(tokens.len()) {
            return output;
        }
        if self.depth >= limits::MAX_NESTING {
            self.halt(self.invocation, format!("macros are nested more than {} deep", limits::MAX_NESTING));
            return output;
        }
        self.depth += 1;
        self.pending.push(last.with_value(Kind::End, 0));
        self.pending.extend(tokens.iter().rev());
        loop {
            let mut token = self.next_unexpanded();
            if token.kind == Kind::End {
                break;
            }
            if !(self.may_expand(token) && self.expand(&mut token)) {
                output.push(token);
            }
        }
        self.depth -= 1;
        output
    }

    fn substitute(&mut self, body: &[Token], arguments: &[Vec<Token>]) -> Vec<Token> {
        let mut output: Vec<Token> = Vec::with_capacity(body.len());
        // Where the previous piece starts in the output, if `##` joins the next one to it.
        let mut rest = body;
        let mut piece_start = 0;
        let mut joining = false;
        while !self.halted
            && let Some(&token) = rest.split_off_first()
        {
            let start = output.len();
            let next = rest.first().map(|next| next.kind);
            match token.kind {
                Kind::Paste => {
                    joining = true;
                    continue;
                }
                Kind::Hash if next == Some(Kind::Parameter) => {
                    output.push(self.stringify(token, &arguments[rest[0].value as usize]));
                    rest = &rest[1..];
                }
                Kind::Parameter if joining || next == Some(Kind::Paste) => {
                    self.charge(arguments[token.value as usize].len());
                    output.extend(&arguments[token.value as usize]);
                }
                Kind::Parameter => output.extend(self.expand_all(&arguments[token.value as usize])),
                Kind::Name if token.name() == Name::VA_COUNT => {
                    output
                        .push(token.with_value(Kind::Whole, arguments.last().map_or(0, |last| count_arguments(last))));
                }
                _ => output.push(token),
            }
            if let Some(first) = output.get_mut(start) {
                first.marks.set(TokenFlags::SPACED, token.marks.contains(TokenFlags::SPACED));
            }
            if !std::mem::take(&mut joining) {
                piece_start = start;
            } else if start > piece_start {
                self.join(&mut output, start);
            }
        }
        output
    }

    /// Pastes the token at `seam` on to the one before it.
    fn join(&mut self, output: &mut Vec<Token>, seam: usize) {
        let left = output[seam - 1];
        let Some(&right) = output.get(seam) else {
            // `, ## __VA_ARGS__` drops its comma when there are no arguments.
            output.pop_if(|token| token.kind == Kind::Comma);
            return;
        };
        let text = [self.spelling(left), self.spelling(right)].concat();
        /// The new token's text needs a file of its own, which costs about as much as this many tokens.
        const FILE_COST: usize = 10;
        if !self.charge(text.len() + FILE_COST) {
            return;
        }
        let id = self.session.sources.add("<macro>".into(), &text);
        let mut lexer = Lexer::new(self.session.sources.file(id));
        let tokens = std::iter::repeat_with(|| lexer.token(&mut self.session.names, Extent::File));
        let joined = tokens.take_while(|token| token.kind != Kind::End);
        output.splice(seam - 1..=seam, joined.map(|token| Token { marks: left.marks & TokenFlags::SPACED, ..token }));
    }

    pub(super) fn spelling(&self, token: Token) -> Vec<u8> {
        let written = self.session.sources.text(token.span());
        match (token.kind, written) {
            // These were made by `__LINE__`, `__FILE__` or `#`.
            (Kind::Whole, [b'_', ..]) => token.value.to_string().into_bytes(),
            (Kind::String, [b'_' | b'#', ..]) => [b"R\"~(", self.session.names.bytes(token.name()), b")~\""].concat(),
            _ => written.to_vec(),
        }
    }

    fn stringify(&mut self, hash: Token, tokens: &[Token]) -> Token {
        let mut text = Vec::new();
        for &token in tokens {
            if !text.is_empty() && token.marks.contains(TokenFlags::SPACED) {
                text.push(b' ');
            }
            let spelling = self.spelling(token);
            if !self.charge(spelling.len()) {
                break;
            }
            text.extend(spelling);
        }
        hash.with_value(Kind::String, self.session.names.intern(&text).0)
    }
}

/// Reads `(a, b, ...)`: the names, whether the last takes the remaining arguments, and the number of tokens.
fn parameter_list(tokens: &[Token]) -> Option<(Vec<Name>, bool, usize)> {
    let close = tokens.iter().position(|token| token.kind == Kind::CloseParen)?;
    let mut names = Vec::new();
    let mut variadic = false;
    if close == 1 {
        return Some((names, variadic, close + 1));
    }
    for parameter in tokens[1..close].split(|token| token.kind == Kind::Comma) {
        let name = match parameter {
            _ if variadic || names.len() >= limits::MAX_ARGUMENTS as usize => return None,
            [name] if name.kind == Kind::Name => name.name(),
            [dots] if dots.kind == Kind::Ellipsis => Name::VA_ARGS,
            [name, dots] if (name.kind, dots.kind) == (Kind::Name, Kind::Ellipsis) => name.name(),
            _ => return None,
        };
        variadic = parameter.last()?.kind == Kind::Ellipsis;
        names.push(name);
    }
    Some((names, variadic, close + 1))
}

fn mark_parameters(body: &mut [Token], parameters: &[Name]) {
    for token in body {
        if let Some(index) = parameters.iter().position(|&name| token.is_name(name)) {
            *token = token.with_value(Kind::Parameter, index as u32);
        }
    }
}

fn count_arguments(tokens: &[Token]) -> u32 {
    let mut count = u32::from(!tokens.is_empty());
    let mut depth = 0;
    for token in tokens {
        match token.kind {
            Kind::OpenParen => depth += 1,
            Kind::CloseParen => depth -= 1,
            Kind::Comma if depth == 0 => count += 1,
            _ => {}
        }
    }
    count
}
