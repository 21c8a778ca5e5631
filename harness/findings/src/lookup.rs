//! From what a user typed, a path or the start of an id, to files.

use crate::{Error, Stored, finding_paths, safe, safe_path};
use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use tabfuzz_program::InputError;

/// The regression corpus.
pub const CORPUS: &str = "findings";
const MOST_LISTED: usize = 20;

pub struct Lookup {
    folders: Vec<PathBuf>,
    candidates: OnceCell<Vec<Candidate>>,
}

struct Candidate {
    path: PathBuf,
    /// A broken file goes by its name, so that asking for it gives the cause.
    id: String,
    about: String,
}

impl Lookup {
    /// Looks in `folders`, or if there are none in the corpus and its folder `new`.
    pub fn new(folders: &[PathBuf]) -> Lookup {
        Lookup { folders: folders.to_vec(), candidates: OnceCell::new() }
    }

    /// `given` itself if it is a path. Otherwise every copy of the one finding whose id or file name starts with it.
    pub fn resolve(&self, given: &Path) -> Result<Vec<PathBuf>, Error> {
        let is_word = |text: &&str| !matches!(*text, "" | "-") && !text.contains(['/', '\\', '.']);
        let Some(prefix) = given.to_str().filter(is_word).filter(|_| given.symlink_metadata().is_err()) else {
            return Ok(vec![given.to_owned()]);
        };
        if let Some(missing) = self.folders.iter().find(|folder| !folder.is_dir()) {
            return Err(usage(format!("--in {}: there is no such folder", safe_path(missing))));
        }
        let candidates = self.candidates.get_or_init(|| self.read_candidates());
        let named = |fits: &dyn Fn(&str) -> bool| -> Vec<&Candidate> {
            candidates.iter().filter(|candidate| fits(&candidate.id) || fits(&stem(&candidate.path))).collect()
        };
        let mut found = named(&|name| name == prefix);
        if found.is_empty() {
            found = named(&|name| name.starts_with(prefix));
        }
        match found.iter().map(|candidate| &candidate.id).collect::<BTreeSet<_>>().len() {
            0 => {
                let places: Vec<String> = self.places().iter().map(|folder| safe_path(folder)).collect();
                Err(usage(format!(
                    "`{}` is no file or folder, and no id in {} starts with it; --in DIR looks elsewhere",
                    safe(prefix),
                    places.join(" or ")
                )))
            }
            1 => Ok(found.into_iter().map(|candidate| candidate.path.clone()).collect()),
            count => {
                let line =
                    |it: &&Candidate| format!("\n{}  {}  {}", safe(&it.id), safe_path(&it.path), safe(&it.about));
                let lines: String = found.iter().take(MOST_LISTED).map(line).collect();
                let more = if found.len() > MOST_LISTED { "\n..." } else { "" };
                Err(usage(format!("`{}` is the start of {count} ids; give more of one:{lines}{more}", safe(prefix))))
            }
        }
    }

    fn places(&self) -> Vec<PathBuf> {
        if self.folders.is_empty() { vec![CORPUS.into(), Path::new(CORPUS).join("new")] } else { self.folders.clone() }
    }

    fn read_candidates(&self) -> Vec<Candidate> {
        let places: Vec<PathBuf> = self.places().into_iter().flat_map(|it| [it.clone(), it.join("new")]).collect();
        let candidate = |path: PathBuf| match Stored::load(&path) {
            Ok(Stored { finding, .. }) => Candidate { path, id: finding.id, about: finding.cause },
            Err(_) => Candidate { id: stem(&path), path, about: "cannot be read".into() },
        };
        finding_paths(&places).into_iter().flatten().map(candidate).collect()
    }
}

fn usage(message: String) -> Error {
    InputError::new(message).into()
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
