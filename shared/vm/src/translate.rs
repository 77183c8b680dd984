//! Text that the source marks as `_("text")` is replaced from `NAME.LANGUAGE.po` beside the progs, before the first call.

use temblor_formats::po::Translations;

use crate::{Global, Host, Str, Vm};

/// The cvars that FTE, Ironwail and DarkPlaces keep the language in; the first that is set counts.
const LANGUAGE_CVARS: [&str; 3] = ["lang", "language", "prvm_language"];

impl Vm {
    fn marked_strings(&self) -> Vec<Global<Str>> {
        let marked = self.globals().iter().filter(|global| global.name.starts_with(b"dotranslate_"));
        marked.filter_map(|global| global.typed::<Str>().map(Global::at)).collect()
    }

    /// Replaces each marked string for which `lookup` has a translation.
    pub fn translate(&mut self, mut lookup: impl FnMut(&[u8]) -> Option<Vec<u8>>) {
        self.is_translated = true;
        for global in self.marked_strings() {
            if let Some(text) = lookup(self.string(self.read(global))) {
                let translated = self.new_string(text);
                self.write(global, translated);
            }
        }
    }

    /// FTE names the file `progs.de.po` and DarkPlaces `progs.dat.de.po`. `pt_BR` falls back on `pt`.
    #[cold]
    pub(crate) fn translate_from_file(&mut self, host: &mut dyn Host) {
        self.is_translated = true;
        if self.marked_strings().is_empty() {
            return;
        }
        let cvars = &host.console().cvars;
        let chosen = LANGUAGE_CVARS.iter().filter_map(|name| cvars.find(name)).find(|cvar| !cvar.text.is_empty());
        let language = chosen.map_or("en".into(), |cvar| temblor_base::text::plain(&cvar.text));
        let languages = [&language, language.split(['_', '-']).next().unwrap_or_default()];
        let stems = [self.name.strip_suffix(".dat").unwrap_or(&self.name), &self.name];
        let mut names = languages.into_iter().flat_map(|language| stems.map(|stem| format!("{stem}.{language}.po")));
        match names.find_map(|name| host.files()?.read_confined(&name).transpose()) {
            Some(Ok(file)) => {
                let translations = Translations::parse(&file);
                self.translate(|text| translations.get(text).map(<[u8]>::to_vec));
            }
            Some(Err(error)) => host.console().warn(error),
            None => {}
        }
    }
}
