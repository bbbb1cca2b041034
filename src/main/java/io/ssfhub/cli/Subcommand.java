package io.ssfhub.cli;

import io.ssfhub.cli.command.ActionsCommand;
import io.ssfhub.cli.command.AuditCommand;
import io.ssfhub.cli.command.BlockCommand;
import io.ssfhub.cli.command.BlocksCommand;
import io.ssfhub.cli.command.CheckCommand;
import io.ssfhub.cli.command.DeliveriesCommand;
import io.ssfhub.cli.command.EventsCommand;
import io.ssfhub.cli.command.IssuersCommand;
import io.ssfhub.cli.command.KeysCommand;
import io.ssfhub.cli.command.LiftCommand;
import io.ssfhub.cli.command.LinksCommand;
import io.ssfhub.cli.command.LoginCommand;
import io.ssfhub.cli.command.LogoutCommand;
import io.ssfhub.cli.command.OverviewCommand;
import io.ssfhub.cli.command.PoliciesCommand;
import io.ssfhub.cli.command.ReceiversCommand;
import io.ssfhub.cli.command.RecoverCommand;
import io.ssfhub.cli.command.RejectionsCommand;
import io.ssfhub.cli.command.ReplayCommand;
import io.ssfhub.cli.command.RepublishCommand;
import io.ssfhub.cli.command.RevokeCommand;
import io.ssfhub.cli.command.SendCommand;
import io.ssfhub.cli.command.SessionsCommand;
import io.ssfhub.cli.command.SourcesCommand;
import io.ssfhub.cli.command.StreamsCommand;
import io.ssfhub.cli.command.SubjectsCommand;
import io.ssfhub.cli.command.TokensCommand;
import io.ssfhub.cli.command.WhoamiCommand;
import java.util.List;
import java.util.Locale;

/**
 * The commands, in the order of the help text. They are not listed in {@link Main}'s annotation, because picocli would
 * then load and inspect all of them on every start.
 */
enum Subcommand {
    SERVE,
    DEMO,
    DEV,
    CHECK_CONFIG,
    DRY_RUN,
    DOCTOR,
    LOGIN,
    LOGOUT,
    WHOAMI,
    OVERVIEW,
    CHECK,
    REVOKE,
    BLOCK,
    LIFT,
    SUBJECTS,
    BLOCKS,
    LINKS,
    SESSIONS,
    SOURCES,
    STREAMS,
    ISSUERS,
    POLICIES,
    ACTIONS,
    RECEIVERS,
    TOKENS,
    KEYS,
    EVENTS,
    REJECTIONS,
    DELIVERIES,
    AUDIT,
    SEND,
    INSPECT,
    REPLAY,
    RECOVER,
    REPUBLISH,
    COMPLETION;

    /** Returns the command that the first argument names. Returns all commands if it names none, as for help. */
    static List<Subcommand> neededFor(String... arguments) {
        for (Subcommand command : values()) {
            if (arguments.length > 0 && command.label().equals(arguments[0])) {
                return List.of(command);
            }
        }
        return List.of(values());
    }

    String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    Object create() {
        return switch (this) {
            case SERVE -> new ServeCommand();
            case DEMO -> new DemoCommand();
            case DEV -> new DevCommand();
            case CHECK_CONFIG -> new CheckConfigCommand();
            case DRY_RUN -> new DryRunCommand();
            case DOCTOR -> new DoctorCommand();
            case LOGIN -> new LoginCommand();
            case LOGOUT -> new LogoutCommand();
            case WHOAMI -> new WhoamiCommand();
            case OVERVIEW -> new OverviewCommand();
            case CHECK -> new CheckCommand();
            case REVOKE -> new RevokeCommand();
            case BLOCK -> new BlockCommand();
            case LIFT -> new LiftCommand();
            case SUBJECTS -> new SubjectsCommand();
            case BLOCKS -> new BlocksCommand();
            case LINKS -> new LinksCommand();
            case SESSIONS -> new SessionsCommand();
            case SOURCES -> new SourcesCommand();
            case STREAMS -> new StreamsCommand();
            case ISSUERS -> new IssuersCommand();
            case POLICIES -> new PoliciesCommand();
            case ACTIONS -> new ActionsCommand();
            case RECEIVERS -> new ReceiversCommand();
            case TOKENS -> new TokensCommand();
            case KEYS -> new KeysCommand();
            case EVENTS -> new EventsCommand();
            case REJECTIONS -> new RejectionsCommand();
            case DELIVERIES -> new DeliveriesCommand();
            case AUDIT -> new AuditCommand();
            case SEND -> new SendCommand();
            case INSPECT -> new InspectCommand();
            case REPLAY -> new ReplayCommand();
            case RECOVER -> new RecoverCommand();
            case REPUBLISH -> new RepublishCommand();
            case COMPLETION -> new CompletionCommand();
        };
    }
}
