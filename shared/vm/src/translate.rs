//! Text that the source marks as `_("text")` is replaced from `NAME.LANGUAGE.po` beside the progs, before the first
//! call.

use temblor_console::Console;
use temblor_files::Files;
use temblor_formats::po::Translations;

use crate::memory::Memory;
use crate::symbols::Symbols;
use crate::value::{Global, Str};

/// The cvars that FTE, Ironwail and DarkPlaces keep the language in; the first that is set counts.
const LANGUAGE_CVARS: [&str; 3] = ["lang", "language", "prvm_language"];

/// FTE names the file `progs.de.po` and DarkPlaces `progs.dat.de.po`. `pt_BR` falls back on `pt`.
#[cold]
pub(crate) fn translate_from_file(
    module: &str,
    symbols: &Symbols,
    memory: &mut Memory,
    files: Option<&Files>,
    console: &mut Console,
) {
    let marked = symbols.globals.list.iter().filter(|global| global.name.starts_with(b"dotranslate_"));
    let marked: Vec<Global<Str>> = marked.filter_map(|global| global.typed::<Str>().map(Global::at)).collect();
    if marked.is_empty() {
        return;
    }
    let chosen = LANGUAGE_CVARS.iter().filter_map(|name| console.cvars.find(name)).find(|cvar| !cvar.text.is_empty());
    let language = chosen.map_or("en".into(), |cvar| temblor_base::text::plain(&cvar.text));
    let languages = [&language, language.split(['_', '-']).next().unwrap_or_default()];
    let stems = [module.strip_suffix(".dat").unwrap_or(module), module];
    let mut names = languages.into_iter().flat_map(|language| stems.map(|stem| format!("{stem}.{language}.po")));
    let file = match names.find_map(|name| files?.read_confined(&name).transpose()) {
        Some(Ok(file)) => file,
        Some(Err(error)) => return console.warn(error),
        None => return,
    };
    let translations = Translations::parse(&file);
    for global in marked {
        if let Some(text) = translations.get(memory.text(memory.read(global))) {
            let translated = memory.new_string(text);
            memory.write(global, translated);
        }
    }
}
