//! Shell completions and the manual page, both made from the declared flags.

use std::io;

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use super::args::Cli;

pub fn completions(shell: Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "relfind", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

/// One page, with a section for each call.
pub fn page() -> String {
    let mut program = Cli::command().disable_help_subcommand(true);
    program.build();
    let whole = Man::new(program.clone());
    let mut page = part(|out| whole.render_title(out));
    page += &part(|out| whole.render_name_section(out));
    page += &part(|out| whole.render_synopsis_section(out));
    page += &format!(".SH DESCRIPTION\n{}", verbatim(&program));
    for call in program.get_subcommands() {
        let man = Man::new(call.clone());
        let synopsis = part(|out| man.render_synopsis_section(out)).replace(".SH SYNOPSIS\n", "");
        let options = part(|out| man.render_options_section(out)).replace(".SH ", ".SS ");
        let about = call.get_about().map(ToString::to_string).unwrap_or_default();
        let title = call.get_name().to_uppercase();
        page += &format!(".SH \"RELFIND {title}\"\n{synopsis}.PP\n{about}.\n{}{options}", verbatim(call));
    }
    page
}

fn part(render: impl FnOnce(&mut dyn io::Write) -> io::Result<()>) -> String {
    let mut roff = Vec::new();
    render(&mut roff).expect("writing to memory cannot fail");
    String::from_utf8_lossy(&roff).into_owned()
}

/// The examples below a call's help, with their lines and quotes kept.
fn verbatim(call: &clap::Command) -> String {
    let text = call.get_after_help().map(ToString::to_string).unwrap_or_default();
    format!(".PP\n.nf\n{}\n.fi\n", text.replace('-', "\\-").replace('\'', "\\(aq"))
}
