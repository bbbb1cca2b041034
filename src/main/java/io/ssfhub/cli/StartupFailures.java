package io.ssfhub.cli;

import io.ssfhub.cli.client.HubException;
import io.ssfhub.cli.terminal.Output;
import io.ssfhub.core.json.InvalidFieldException;
import io.ssfhub.core.json.MalformedException;
import io.ssfhub.core.json.Text;
import io.ssfhub.platform.async.UnavailableException;
import io.ssfhub.platform.config.Secret;
import io.ssfhub.platform.config.StartupException;
import io.ssfhub.platform.database.SqlErrors;
import io.ssfhub.validation.token.InvalidSetException;
import java.io.PrintWriter;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/**
 * Reports why a command failed. An error that the operator can fix is printed as one line, and an unexpected error is
 * printed with its stack trace.
 */
final class StartupFailures {
    private StartupFailures() {}

    /** Prints the failure and returns the exit status. */
    static int report(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            String line = messageIfExpected(cause);
            if (line != null) {
                Output.note("ssf-hub: " + line);
                return 1;
            }
        }
        System.err.println("ssf-hub: cannot run: " + Text.rootCauseMessage(failure));
        failure.printStackTrace(System.err);
        return 1;
    }

    /** Prints a short usage error. A JWT, an API token or a generated admin token in the message is masked. */
    static int reportUsageError(CommandLine.ParameterException error, String[] arguments) {
        CommandLine command = error.getCommandLine();
        PrintWriter out = command.getErr();
        out.println("ssf-hub: "
                + String.valueOf(error.getMessage()).replaceAll("(eyJ|ssfhub_)[\\w.-]+|\\p{XDigit}{64}", Secret.MASK));
        CommandLine.UnmatchedArgumentException.printSuggestions(error, out);
        out.println(
                arguments.length == 0
                        ? command.getUsageMessage()
                        : "Try '" + command.getCommandSpec().qualifiedName() + " --help'.");
        return CommandLine.ExitCode.USAGE;
    }

    private static @Nullable String messageIfExpected(Throwable cause) {
        String message = Text.printable(String.valueOf(cause.getMessage()), 1500);
        if (cause instanceof StartupException
                || cause instanceof HubException
                || cause instanceof InvalidSetException
                || cause instanceof InvalidFieldException
                || cause instanceof MalformedException) {
            return message;
        }
        if (cause instanceof SQLException || cause instanceof UnavailableException) {
            return "the database cannot be used: "
                    + (cause instanceof SQLException sql ? SqlErrors.describe(sql) : Text.rootCauseMessage(cause));
        }
        return null;
    }
}
