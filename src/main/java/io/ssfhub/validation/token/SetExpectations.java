package io.ssfhub.validation.token;

import java.time.Duration;
import java.util.List;
import java.util.Set;

/**
 * The values against which a source's SETs are validated.
 *
 * @param issuerAliases other spellings of the issuer that are accepted in its place
 * @param audiences the accepted audiences; a SET must have at least one of them
 * @param criticalMembers members of a complex subject that must not be ignored
 * @param omittedData fields of an event's body that are not stored, and therefore must not be copied into the subject
 */
public record SetExpectations(
        Profile profile,
        String issuer,
        List<String> issuerAliases,
        Set<String> audiences,
        Set<String> criticalMembers,
        Set<String> omittedData,
        Duration clockSkew) {

    public SetExpectations(
            Profile profile,
            String issuer,
            Set<String> audiences,
            Set<String> criticalMembers,
            Set<String> omittedData,
            Duration clockSkew) {
        this(profile, issuer, List.of(), audiences, criticalMembers, omittedData, clockSkew);
    }

    SetExpectations withProfile(Profile other) {
        return new SetExpectations(other, issuer, issuerAliases, audiences, criticalMembers, omittedData, clockSkew);
    }
}
