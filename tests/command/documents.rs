//! LaTeX and HTML.

use std::process::Command;

use crate::support::{finish, run, snapshot, tsym};

const NOTATION: &str = "tests/scripts/notation.tsym";
const DISCOVERY: &str = "tests/scripts/discovery.tsym";
/// Notes on proofs are the proof engine's to word.
const WITHOUT_PROOFS: [&str; 4] = ["--engines", "numeric,exact", "--n", "3,5"];

fn rendered(path: &str, flags: &[&str]) -> String {
    tsym(&[&["run", path, "--format"], flags].concat()).ending(0)
}

#[test]
fn a_latex_fragment_is_in_the_papers_notation() {
    let fragment = rendered(NOTATION, &[&["latex", "--fragment"][..], &WITHOUT_PROOFS].concat());
    assert!(
        fragment.contains(
            r"50\% \& \textless{}b\textgreater{}x\textless{}/b\textgreater{} \textbackslash{}input"
        )
    );
    snapshot("latex-fragment", &fragment);
    assert!(run("", &["--fragment"]).refusal().contains("--format latex"));
}

#[test]
fn html_escapes_text_folds_derivations_and_loads_nothing() {
    let page = rendered(NOTATION, &[&["html"][..], &WITHOUT_PROOFS].concat());
    assert!(page.contains(r"50% &amp; &lt;b&gt;x&lt;/b&gt; \input{y}_#"));
    assert!(page.contains("<details>\n<summary>Derivation at") && page.contains("<mfrac>"));
    for loader in ["<script", "<link", "src=", "url(", "@import", "http"] {
        assert!(!page.contains(loader), "{loader}");
    }
    for tag in ["math", "mrow", "mtable", "table", "tr", "td", "details", "p"] {
        let opened = page.matches(&format!("<{tag}>")).count() + page.matches(&format!("<{tag} ")).count();
        assert_eq!(opened, page.matches(&format!("</{tag}>")).count(), "{tag}");
    }
}

#[test]
fn html_holds_found_scripts_members_and_grids() {
    let page = rendered(DISCOVERY, &["html", "--grid"]);
    assert!(page.contains("<summary>Script</summary>\n<pre>field GF(2^n)"));
    assert!(page.contains("<table class=\"members\">") && page.contains("<td>never</td>"));
    let grid = page.split_once("<table class=\"grid\">").unwrap().1.split_once("</table>").unwrap().0;
    assert_eq!(grid.matches("<tr>").count(), 1 + 9);
}

#[test]
fn a_refused_script_gives_no_document() {
    for format in ["latex", "html"] {
        assert_eq!(run("field GF(6)", &["--format", format]).ending(2), "");
    }
}

#[track_caller]
fn assert_fits_its_pages(latex: &str) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("report.tex"), latex).unwrap();
    let mut pdflatex = Command::new("pdflatex");
    pdflatex.current_dir(&folder).args(["-interaction=nonstopmode", "-halt-on-error", "report.tex"]);
    let log = finish(pdflatex, b"").ending(0);
    assert!(!log.contains("Overfull") && log.contains("Output written"), "{log}");
}

#[test]
#[ignore = "needs pdflatex"]
fn latex_compiles_and_stays_on_the_page() {
    for path in [
        "examples/wu.tsym",
        "examples/aes.tsym",
        "tests/cases/wu-proofs.tsym",
        "tests/scripts/wide.tsym",
        NOTATION,
    ] {
        assert_fits_its_pages(&rendered(path, &["latex"]));
    }
    assert_fits_its_pages(&rendered(DISCOVERY, &["latex", "--grid"]));
}

#[test]
#[ignore = "needs pdflatex"]
fn a_fragment_compiles_in_a_plain_article() {
    let fragment = rendered(NOTATION, &["latex", "--fragment"]);
    let preamble = r"\documentclass{article}\usepackage{amsmath,graphicx}\begin{document}";
    assert_fits_its_pages(&format!("{preamble}\n{fragment}\\end{{document}}"));
}
